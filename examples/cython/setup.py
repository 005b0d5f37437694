"""With vecfilt_c, Cython and setuptools installed, run: python setup.py build_ext --inplace"""

from Cython.Build import cythonize
from setuptools import Extension, setup

import vecfilt_c

cleaner = Extension("cleaner", ["cleaner.pyx"], include_dirs=[vecfilt_c.get_include()])
setup(name="cleaner", ext_modules=cythonize(cleaner))
