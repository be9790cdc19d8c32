"""Least-cost unit commitment of one day, on arrays. It knows nothing of inputs or margins."""
