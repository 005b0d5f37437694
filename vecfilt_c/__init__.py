"""Vector filters that remove impulse noise from colour images."""

from vecfilt_c import metrics as metrics
from vecfilt_c import noise as noise
from vecfilt_c._files import imread as imread
from vecfilt_c._files import imwrite as imwrite
