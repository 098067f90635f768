import pytest


def pytest_addoption(parser):
    parser.addoption("--torch-device", help="make the tensors there, as in cuda or cuda:1")


@pytest.fixture(autouse=True)
def _on_the_chosen_device(request, monkeypatch):
    if not (name := request.config.getoption("torch_device", None)):
        yield
        return
    import torch

    monkeypatch.setenv("XLA_PYTHON_CLIENT_PREALLOCATE", "false")  # PyTorch shares the card.
    with torch.device(name):
        yield
