import os

from hypothesis import settings

# Before Qt loads, so that the suite needs no display.
os.environ["QT_QPA_PLATFORM"] = "offscreen"
# Before NumPy loads: test processes run side by side, and their BLAS threads would fight over the cores.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")
