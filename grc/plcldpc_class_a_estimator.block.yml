id: plcldpc_class_a_estimator
label: Class A Estimator
category: '[PLC LDPC]/Receivers'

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
-   id: window
    label: Window
    dtype: int
    default: '100000'
-   id: settings
    label: Settings
    dtype: ${ companion.check('class_a_estimator', window, type == 'float') }
    hide: all

inputs:
-   label: in
    domain: stream
    dtype: ${ type }

outputs:
-   id: noise
    domain: message
    optional: true

templates:
    imports: from gnuradio import plcldpc
    make: plcldpc.class_a_estimator(${window}, ${ type == 'float' })

documentation: |-
    Input: noise samples, with no signal in them. After each Window samples, the noise port
    gives a dictionary of A, gamma and background_power, which the LLR Demapper and the impulse
    filters take.

    The power is a mean |sample|^2, not in dB. Noise with no impulses has A = 0.

file_format: 1
