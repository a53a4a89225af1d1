import pytest
from launching import Lab

from cnp_ray.search.naming import configurations
from cnp_ray.search.warm_up import warm_up


@pytest.fixture
def lab(tmp_path):
    warm_up(configurations("all"))
    lab = Lab(tmp_path)
    yield lab
    for command in lab.commands:
        command.kill()
