id: plcldpc_ofdm_modulator
label: PLC OFDM Modulator
category: '[PLC LDPC]/Modulation'

parameters:
-   id: companion
    dtype: raw
    default: plcldpc.companion
    hide: all
-   id: ofdm
    label: OFDM
    dtype: string
    default: wideband
    options: [wideband, indoor128, narrowband, g3-cenelec-a, g3-fcc, prime, homeplug-av, dmt,
        'custom:fft=256,prefix=32']
-   id: settings
    label: Settings
    dtype: ${ companion.check('ofdm_modulator', ofdm) }
    hide: all

inputs:
-   label: symbols
    domain: stream
    dtype: complex

outputs:
-   label: samples
    domain: stream
    dtype: ${ companion.sample_type(ofdm) }

templates:
    imports: from gnuradio import plcldpc
    make: plcldpc.ofdm_modulator(${ofdm})

documentation: |-
    Input: one symbol for each data tone. Output: samples with the cyclic prefix, real for dmt.
    The transform is unitary, so noise of power N0 in a sample gives Es/N0 = 1/N0. Zeros
    complete the last symbol of a finite stream.

    The standards' names take their tones and timing only, and do not talk to commercial modems.
    A menu also takes any spec that `plcldpc list` describes.

file_format: 1
