"""What the tests of the blocks share."""
import threading
import time

import numpy as np
import pmt
from gnuradio import blocks, gr

_KINDS = {1: (np.uint8, "b"), 4: (np.float32, "f"), 8: (np.complex64, "c")}
PATIENCE = 120  # seconds, after which a flowgraph counts as hung


def random_bits(count, seed=1):
    return np.random.default_rng(seed).integers(0, 2, count, dtype=np.uint8)


def llrs(bits, size=4.0):
    """Clean LLRs with the ports' sign."""
    return size * (2 * np.asarray(bits, np.float32) - 1)


def tag(offset, key, value):
    return gr.python_to_tag(dict(offset=offset, key=pmt.intern(key), value=pmt.to_pmt(value),
                                 srcid=pmt.PMT_F))


def kind_of(item_size):
    """The NumPy type, the stock blocks' suffix and the vector length of an item."""
    return (*_KINDS[item_size], 1) if item_size in _KINDS else (*_KINDS[4], item_size // 4)


def source_for(block, data, tags=(), port=0, repeat=False):
    dtype, suffix, length = kind_of(block.input_signature().sizeof_stream_item(port))
    make = getattr(blocks, f"vector_source_{suffix}")
    return make(np.asarray(data, dtype).ravel().tolist(), repeat, length, list(tags))


class Sink:
    def __init__(self, block, port=0):
        self._dtype, suffix, length = kind_of(block.output_signature().sizeof_stream_item(port))
        self.block = getattr(blocks, f"vector_sink_{suffix}")(length)

    @property
    def data(self):
        return np.array(self.block.data(), self._dtype)

    def tags(self, key):
        return sorted((t.offset, pmt.to_python(t.value))
                      for t in self.block.tags() if str(t.key) == key)


def run(top):
    """Runs a flowgraph to its end, and fails rather than hangs."""
    top.start()
    waiting = threading.Thread(target=top.wait, daemon=True)
    waiting.start()
    waiting.join(PATIENCE)
    if waiting.is_alive():
        top.stop()
        raise AssertionError("the flowgraph did not end")


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "the flowgraph made no progress"
        time.sleep(0.005)


class Cutter(gr.basic_block):
    """Passes a stream on in pieces of random size, and lets each be taken before the next."""

    def __init__(self, item_size, largest, seed):
        dtype, _, length = kind_of(item_size)
        signature = [(dtype, length) if length > 1 else dtype]
        super().__init__("cutter", signature, signature)
        self._random = np.random.default_rng(seed)
        self._largest = largest

    def general_work(self, inputs, outputs):
        count = min(len(inputs[0]), len(outputs[0]), int(self._largest ** self._random.random()))
        outputs[0][:count] = inputs[0][:count]
        self.consume_each(count)
        time.sleep(1e-4)
        return count


def through(data, *chain, tags=()):
    """Sends data through a chain of blocks, and returns the sink at its end."""
    top, sink = gr.top_block(), Sink(chain[-1])
    top.connect(source_for(chain[0], data, tags), *chain, sink.block)
    run(top)
    return sink


def take(source, count):
    head = blocks.head(source.output_signature().sizeof_stream_item(0), count)
    top, sink = gr.top_block(), Sink(source)
    top.connect(source, head, sink.block)
    run(top)
    return sink.data


def pdu(data, **metadata):
    return pmt.cons(pmt.to_pmt(metadata), pmt.to_pmt(np.asarray(data)))


def messages(store):
    """Those that a finished Message Debug block stored, or left unread as the flowgraph ended."""
    port = pmt.intern("store")
    return [*map(store.get_message, range(store.num_messages())),
            *(store.delete_head_nowait(port) for _ in range(store.nmsgs(port)))]


def unpack(message):
    return pmt.to_python(pmt.car(message)) or {}, pmt.to_python(pmt.cdr(message))


def exchange(block, sent, replies):
    """Posts messages to port "in", and returns that many PDUs from "out" as (metadata, data)."""
    top, store = gr.top_block(), blocks.message_debug()
    top.msg_connect(block, "out", store, "store")
    top.start()
    try:
        for message in sent:
            block.to_basic_block()._post(pmt.intern("in"), message)
        wait_until(lambda: store.num_messages() >= replies)
    finally:
        top.stop()
        top.wait()
    return [unpack(message) for message in messages(store)]
