id: plcldpc_link_transmitter
label: PLC Link Transmitter
category: '[PLC LDPC]/Receivers'

parameters:
-   id: companion
    dtype: raw
    default: plcldpc.companion
    hide: all
-   id: link
    label: Link
    dtype: raw
    default: "{'modulation': 'qpsk', 'ofdm': 'wideband'}"
-   id: settings
    label: Settings
    dtype: ${ companion.check('link_transmitter', link) }
    hide: all

inputs:
-   label: bits
    domain: stream
    dtype: byte

outputs:
-   label: samples
    domain: stream
    dtype: ${ companion.link_sample_type(link) }

templates:
    imports: from gnuradio import plcldpc
    make: plcldpc.link_transmitter(${link})

documentation: |-
    The simulator's transmitter: encoder, interleaver, mapper, bit loading and OFDM. Input:
    information bits, one a byte. Output: bursts of samples with no gaps. Zeros complete the
    last burst of a finite stream.

    Link: the ID of a PLC Link variable.

file_format: 1
