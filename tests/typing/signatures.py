"""Prints a module in which mypy fails on any public function whose signature it cannot see."""

import inspect

import vecfilt_c
from vecfilt_c import metrics, noise, study

print("import vecfilt_c")
for module in (vecfilt_c, metrics, noise, study):
    for name, function in inspect.getmembers(module, inspect.isfunction):
        is_public = name[0] != "_" and function.__module__.startswith("vecfilt_c")
        if is_public and inspect.signature(function).parameters:
            # The call lacks an argument. If mypy cannot tell, it reports the ignore as unused.
            print(f"{module.__name__}.{name}()  # type: ignore")
