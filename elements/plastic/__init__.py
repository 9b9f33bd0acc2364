"""The plastic beam: fibre sections at stations along a bowed member, with large displacements.

Here a `Simd` value holds eight elements of one sample, since no two samples follow the same path.

It may use the materials, the sections and the elastic beam.
"""
