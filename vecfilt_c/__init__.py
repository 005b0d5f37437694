"""Vector filters that remove impulse noise from colour images."""

from vecfilt_c import metrics as metrics
from vecfilt_c import noise as noise
from vecfilt_c._arrays import backends as backends
from vecfilt_c._arrays import fast_acos as fast_acos
from vecfilt_c._files import imread as imread
from vecfilt_c._files import imwrite as imwrite
