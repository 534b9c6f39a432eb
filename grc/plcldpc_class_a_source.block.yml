id: plcldpc_class_a_source
label: Class A Noise Source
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
-   id: A
    label: A
    dtype: real
    default: '0.1'
-   id: gamma
    label: Gamma
    dtype: real
    default: '0.01'
-   id: background_power
    label: Background Power
    dtype: real
    default: '0.01'
-   id: seed
    label: Seed
    dtype: int
    default: '1'
    hide: part
-   id: add
    label: Add to Input
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: part
-   id: settings
    label: Settings
    dtype: ${ companion.check('class_a_source', A, gamma, background_power, type == 'float', seed) }
    hide: all

inputs:
-   label: in
    domain: stream
    dtype: ${ type }
    hide: ${ not add }

outputs:
-   label: out
    domain: stream
    dtype: ${ type }

templates:
    imports: from gnuradio import plcldpc
    make: plcldpc.class_a_source(${A}, ${gamma}, ${background_power}, ${ type == 'float' }, ${seed})
    callbacks:
    - set_impulses(${A}, ${gamma})
    - set_background_power(${background_power})

documentation: |-
    Output: Middleton Class A noise, background included. Both parts of a complex sample share
    one impulse state.

    A: the mean number of impulses on a sample. Gamma: the background's power over the impulses'
    mean power.

    Background Power: the mean |sample|^2 of the Gaussian background, not in dB. The total power
    is 1 + 1/Gamma times that.

    Add to Input: adds the noise to a signal. Unlike the stock Add block, it never holds back
    the last few samples of a burst or a finite stream.

file_format: 1
