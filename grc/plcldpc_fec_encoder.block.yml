id: variable_plcldpc_fec_encoder
label: LDPC Encoder Definition
category: '[PLC LDPC]/Coding'
flags: [show_id]

parameters:
-   id: companion
    dtype: raw
    default: plcldpc.companion
    hide: all
-   id: code
    label: Code
    dtype: raw
    default: "'peg1008'"
-   id: copies
    label: Parallel Copies
    dtype: int
    default: '0'
    hide: part

value: ${ companion.make('fec_encoder', code) }

asserts:
- ${ 0 <= copies <= 256 }

templates:
    imports: from gnuradio import plcldpc
    var_make: |-
        % if copies():
        self.${id} = ${id} = [plcldpc.fec_encoder(${code}) for _ in range(${copies})]
        % else:
        self.${id} = ${id} = plcldpc.fec_encoder(${code})
        % endif

documentation: |-
    An encoder object for the stock FEC Extended, Tagged and Async blocks. Its input and output
    are bits, one a byte. A packet must be whole frames and fit the wrapper's MTU.

    Code: the ID of an LDPC Code variable, or a spec in quotes.

    Parallel Copies: 0 gives one object. More gives a list, for the stock blocks' threading.

file_format: 1
