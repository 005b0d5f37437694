"""Vector filters that remove impulse noise from colour images."""
