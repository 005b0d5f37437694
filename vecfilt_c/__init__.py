"""Vector filters that remove impulse noise from colour images."""

from vecfilt_c import metrics as metrics
from vecfilt_c import noise as noise
