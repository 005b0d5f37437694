"""The thresholds by which `denoise` tells what kind of image it has, each with its unit.

Those of the detectors themselves are in csrc/denoise/constants.h.
"""

# A patch shows a mosaic if that explains this much of its fine detail. [share of variance]
MOSAIC_VARIANCE = 0.04
# An image is a mosaic if this many show it. [share of patches]
MOSAIC_PATCHES = 0.25

# With more impulses than this, an image is a picture: any image, and one of 8 bits or in colour.
# [share of pixels]
DENSE_IMPULSES, SPARSE_IMPULSES = 0.12, 0.01
# A frame with a patch this full of impulses goes to both detectors. [share of pixels]
DENSE_PATCH = 0.2
# Unevenness is the upper over the lower quartile of the blocks' scatter, relative to the noise at
# their level. Noise alone gives 1.2, a plain frame less than this, and a detailed one more. [ratio]
PLAIN_UNEVENNESS = 1.5
# Larger spots may be a detailed scene's own [pixels], the second from this unevenness on. [ratio]
DETAILED_SPOT, BUSY_SPOT, BUSY_UNEVENNESS = 64, 9, 1.8
# Raw noise is less alike between neighbours than this; compressed or resampled noise is more.
# [correlation]
RAW_CORRELATION = 0.15
# A drawing has more bright or dark strokes than this. A frame has bright ones from cosmic rays.
# [share of pixels]
STROKES, STROKES_IN_8_BITS = (0.02, 0.004), (0.002, 0.002)
# A grid has this much of whole lines in each direction. [share of pixels]
RULED = 0.025

# Texture only adds to the scatter, so the noise is read from the quieter blocks [quantile], and
# raised by what that takes off pure noise. [factor]
QUIET_BLOCKS, QUIET_CORRECTION = 0.3, 1.08

# Peaks show how sharp the optics are if they stand this high. [sigmas]
TELLING_PEAK = 12
# A round peak with more than this is taken for a star. [shoulder; see csrc/denoise/sensor/spot.h]
STAR_SHOULDER = 0.2
# The most that a defect has: as a rule, and among many defects with hardly any stars. [shoulder]
USUAL_SHOULDER, STARLESS_SHOULDER = 0.3, 0.44
# Where stars are common, it is this much of theirs. [factor]
BELOW_STARS = 0.6
# Stars are common above the first, and hardly there below the second. [share of peaks]
MANY_STARS, FEW_STARS = 0.15, 0.04
# A sharper one may be a tiny star, from this on. [shoulder]
TINY_STAR_SHOULDER = 0.04
# With this many of them [share of peaks], a defect has at most the second. [shoulder]
MANY_TINY_STARS, UNDERSAMPLED_SHOULDER = 0.2, 0.03
