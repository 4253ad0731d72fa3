"""The set-up command's decisions, with pip, apt and venv replaced by recorders: the real ones need a network."""

import importlib.util
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).resolve().parents[2]
_spec = importlib.util.spec_from_file_location("bootstrap", ROOT / "packaging" / "bootstrap.py")
bootstrap = sys.modules["bootstrap"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(bootstrap)

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux needs system packages.")


@pytest.fixture
def machine(tmp_path, monkeypatch):
    root = tmp_path / "a checkout"
    (root / "packaging").mkdir(parents=True)
    (root / "pyproject.toml").write_text("")
    (root / "packaging" / "constraints.txt").write_text("numpy==2.0")
    environment = bootstrap.Environment(tmp_path / "env", root)
    state = SimpleNamespace(environment=environment, calls=[], made=0, installed=[], pip=lambda: 0, failing="")
    state.numpy = environment.folder / "Lib" / "site-packages" / "numpy"

    def create(folder, **_):
        state.made += 1
        made = bootstrap.Environment(folder)
        made.programs.mkdir()
        made.program("python").touch()
        (folder / "pyvenv.cfg").touch()

    def call(command, **_):
        state.calls.append([str(word) for word in command])
        if "--editable" in command:
            if status := state.pip():
                return status
            state.installed.append(command[-1])
            state.numpy.mkdir(parents=True, exist_ok=True)
        return int(Path(command[0]).stem == state.failing)

    monkeypatch.setattr(bootstrap.venv, "create", create)
    monkeypatch.setattr(bootstrap.subprocess, "call", call)
    monkeypatch.setattr(bootstrap, "present", lambda need: True)
    return state


def test_a_second_run_starts_no_process(machine):
    machine.environment.prepare("test")
    assert (machine.made, machine.installed) == (1, [".[test]"])
    assert all("packaging/constraints.txt" in call for call in machine.calls if "install" in call)
    machine.calls.clear()
    machine.environment.prepare("test")
    machine.environment.prepare("")
    assert machine.calls == []


def test_extras_add_up_and_new_pins_are_followed(machine):
    machine.environment.prepare("")
    machine.environment.prepare("test")
    machine.environment.prepare("lint")
    (machine.environment.root / "packaging" / "constraints.txt").write_text("numpy==2.1")
    machine.environment.prepare("")
    assert (machine.made, machine.installed) == (1, [".", ".[test]", ".[lint,test]", ".[lint,test]"])


@pytest.mark.parametrize(
    "harm",
    [
        lambda machine: machine.numpy.rmdir(),
        lambda machine: machine.environment.program("python").unlink(),
        lambda machine: (machine.environment.folder / "bootstrap.json").write_text('{"fini'),
    ],
)
def test_a_damaged_environment_is_made_again(machine, harm):
    machine.environment.prepare("")
    harm(machine)
    machine.environment.prepare("")
    assert machine.made == 2
    assert machine.numpy.exists()


def test_an_interrupted_set_up_is_made_again(machine):
    def interrupt():
        (machine.environment.folder / "half").touch()
        raise KeyboardInterrupt

    machine.pip = interrupt
    with pytest.raises(KeyboardInterrupt):
        machine.environment.prepare("")
    machine.pip = lambda: 0
    machine.environment.prepare("")
    assert (machine.made, machine.installed) == (2, ["."])
    assert not (machine.environment.folder / "half").exists()


def test_a_moved_environment_is_made_again(machine, tmp_path):
    machine.environment.prepare("")
    shutil.move(machine.environment.folder, tmp_path / "moved")
    bootstrap.Environment(tmp_path / "moved", machine.environment.root).prepare("")
    assert machine.made == 2


def test_a_failed_download_leaves_what_worked(machine):
    machine.environment.prepare("")
    machine.pip = lambda: 1
    with pytest.raises(bootstrap.SetUpError, match="network"):
        machine.environment.prepare("bench")
    machine.calls.clear()
    machine.environment.prepare("")
    assert machine.calls == []


def test_a_folder_of_other_files_is_never_emptied(machine):
    machine.environment.folder.mkdir()
    (machine.environment.folder / "thesis.tex").touch()
    with pytest.raises(bootstrap.SetUpError, match="holds other files"):
        machine.environment.prepare("")
    assert [path.name for path in machine.environment.folder.iterdir()] == ["thesis.tex"]


@on_linux
@pytest.mark.parametrize(("user", "debian", "installs"), [(0, True, True), (1000, True, False), (0, False, False)])
def test_system_packages_are_installed_or_their_command_is_given(machine, monkeypatch, user, debian, installs):
    monkeypatch.setattr(bootstrap, "present", lambda need: need not in ("libEGL.so.1", "nec2c"))
    monkeypatch.setattr(bootstrap, "is_debian", lambda: debian)
    monkeypatch.setattr(bootstrap.os, "geteuid", lambda: user)
    advice = bootstrap.provide(bootstrap.COMMANDS["test"].system)
    command = "apt-get install -y --no-install-recommends libegl1 nec2c"
    assert [" ".join(call) for call in machine.calls] == (["apt-get update -qq", f"{command} -qq"] if installs else [])
    assert advice == "" if installs else advice.endswith(f"sudo {command}")


@on_linux
def test_what_the_system_has_is_told_from_what_it_lacks():
    assert [bootstrap.present(need) for need in ("libEGL.so.1", "sh", "libabsent.so.1", "absent-program")] == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(("failing", "status"), [("", 0), ("ruff", 1), ("lint-imports", 1)])
def test_lint_runs_every_check_and_fails_if_one_does(machine, monkeypatch, tmp_path, failing, status):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", "")
    machine.failing = failing
    assert bootstrap.perform("lint", [], machine.environment) == status
    assert [Path(call[0]).stem for call in machine.calls[-4:]] == ["ruff", "ruff", "mypy", "lint-imports"]


def test_an_unknown_command_lists_the_commands(capsys):
    assert bootstrap.main(["tset"]) == 2
    usage = capsys.readouterr().err
    assert all(f"\n  {name} " in usage for name in bootstrap.COMMANDS)
