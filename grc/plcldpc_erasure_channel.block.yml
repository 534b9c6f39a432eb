id: plcldpc_erasure_channel
label: Erasure Channel
category: '[PLC LDPC]/Line'

parameters:
-   id: companion
    dtype: raw
    default: plcldpc.companion
    hide: all
-   id: type
    label: Type
    dtype: enum
    default: complex
    options: [complex, float]
    option_labels: [Complex, Real]
    hide: part
-   id: probability
    label: Probability
    dtype: real
    default: '0.06'
-   id: run
    label: Run
    dtype: int
    default: '1'
-   id: seed
    label: Seed
    dtype: int
    default: '1'
    hide: part
-   id: settings
    label: Settings
    dtype: ${ companion.check('erasure_channel', probability, run, type == 'float', seed) }
    hide: all

inputs:
-   label: in
    domain: stream
    dtype: ${ type }

outputs:
-   label: out
    domain: stream
    dtype: ${ type }

templates:
    imports: from gnuradio import plcldpc
    make: plcldpc.erasure_channel(${probability}, ${run}, ${ type == 'float' }, ${seed})
    callbacks:
    - set_probability(${probability})

documentation: |-
    Turns items into NaN, which the LLR Demapper and LDPC Decoder take as erasures. Put it on
    equalised symbols or on LLRs.

    Run: the items that are lost together. The number of data tones erases whole OFDM symbols.

file_format: 1
