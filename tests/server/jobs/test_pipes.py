import subprocess
import sys

CHILD = """
import os
from tieline_server.jobs.pipes import take_input
pipe = take_input()
print(os.path.samestat(os.fstat(0), os.stat(os.devnull)), pipe.read().decode())
"""


def test_a_child_hears_its_parent_with_the_null_device_as_its_standard_input():
    """On Windows a library that looked at a pipe with a waiting reader would hang as it loads."""
    printed = subprocess.check_output([sys.executable, "-c", CHILD], input="hello", text=True)
    assert printed.split() == ["True", "hello"]
