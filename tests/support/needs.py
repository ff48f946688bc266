import os

import pytest


def absent(reason):
    """Skip for want of a browser or a service. In CI nothing may skip."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
