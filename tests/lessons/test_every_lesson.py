"""What every lesson owes its reader: working exercises, explorers, links and descriptions."""

import itertools
import json
import re

import matplotlib as mpl
import numpy as np
import pytest

from hinf_lab.classroom.pictures import new_canvas
from hinf_lab.classroom.style import RC
from tests.lessons.harness import LESSONS, NOTEBOOKS, cells, run, tagged

pytestmark = pytest.mark.parametrize("lesson", LESSONS)


def prose(lesson):
    return "\n".join(cell.source for cell in cells(lesson) if cell.cell_type == "markdown")


def test_has_enough_to_do(lesson):
    explorers, exercises = run(lesson)
    first = lesson.startswith("00")
    assert len(explorers) >= (1 if first else 2)
    assert len(exercises) >= (2 if first else 4)
    assert len(tagged(lesson, "exercise")) >= (3 if first else 5)


def test_exercises_are_numbered_marked_and_solved(lesson):
    statements, solutions = tagged(lesson, "exercise"), tagged(lesson, "solution")
    for number, (i, j) in enumerate(zip(statements, solutions, strict=True), start=1):
        heading = rf"### Exercise {int(lesson[:2])}\.{number} · .+ \(★{{1,3}}, (pen|code)\)\n"
        assert re.match(heading, cells(lesson)[i].source)
        assert j > i
        folded = re.findall(r"<summary>(\w+)</summary>", cells(lesson)[j].source)
        assert folded == ["Hint", "Solution"]
        # Without a new heading, what follows would seem to belong to the exercise.
        assert cells(lesson)[j + 1].source.startswith("#")


def test_untouched_exercises_wait_and_printed_solutions_pass(lesson):
    for name, exercise in run(lesson)[1].items():
        assert exercise.untouched.status == "waiting", name
        verdict = exercise.attempt(exercise.solution)
        assert verdict.status == "right", (name, verdict)


def broken(*args, **kwargs):
    raise RuntimeError("<b>oops</b>")


def test_checks_survive_anything(lesson):
    shapeless = np.ones((3, 7, 2))
    for name, exercise in run(lesson)[1].items():
        for answer in (broken, lambda *_: shapeless, lambda *_: "text", shapeless, "?", np.nan):
            verdict = exercise.check(answer)
            assert verdict.status == "wrong", (name, answer)
            assert "<b>" not in verdict._repr_html_()


def settings(explorer):
    """The start, each slider at each end, and every corner."""
    ends = {name: (s.values[0], s.values[-1]) for name, s in explorer.sliders.items()}
    singles = [{name: end} for name in ends for end in ends[name]]
    corners = [dict(zip(ends, corner, strict=True)) for corner in itertools.product(*ends.values())]
    return [{}, *singles, *(corners if len(ends) > 1 else [])]


def test_explorers_draw_at_the_ends_of_every_control(lesson):
    for explorer in run(lesson)[0]:
        figure, pictures = explorer.canvas.figure, []
        for values in settings(explorer):
            pictures.append(explorer.picture(**values).png)
            for ax in figure.axes:
                assert [*ax.lines, *ax.patches, *ax.collections, *ax.texts, *ax.images], values
            with mpl.rc_context(RC):
                drawn = figure.get_tightbbox()
            assert figure.bbox_inches.padded(0.02).contains(*drawn.min), (explorer, values)
            assert figure.bbox_inches.padded(0.02).contains(*drawn.max), (explorer, values)
        for k, name in enumerate(explorer.sliders):
            assert pictures[2 * k + 1] != pictures[2 * k + 2], f"{name} changes nothing"


def test_a_reused_explorer_shows_what_a_new_figure_would(lesson):
    for explorer in run(lesson)[0]:
        for values in [*settings(explorer)[-2:], {}]:
            explorer.picture(**values)
        with mpl.rc_context(RC):
            canvas, axes = new_canvas(explorer.panels, explorer.height)
            canvas.figure.subplots_adjust(**explorer.margins)
            explorer.draw(axes, **{name: s.start for name, s in explorer.sliders.items()})
            canvas.draw()
        assert np.array_equal(canvas.buffer_rgba(), explorer.canvas.buffer_rgba()), explorer


def test_is_stored_run_and_plain(lesson):
    text = (NOTEBOOKS / f"{lesson}.ipynb").read_text(encoding="utf-8")
    assert "vnd.jupyter.widget" not in text
    assert not re.search("nbval[-_](skip|ignore)", text, re.IGNORECASE)
    code = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    for output in (output for cell in code for output in cell["outputs"]):
        assert output.get("name") != "stderr"
        if "image/png" in output.get("data", {}):
            assert len(output["metadata"]["image/png"]["alt"]) > 40


def test_references_lead_somewhere(lesson):
    text, course = prose(lesson), "\n".join(map(prose, LESSONS))
    for number, target in re.findall(r"\[(?:[Ll]esson )?(\d\d)?[^\]]*\]\((\w+)\.ipynb\)", text):
        assert target in LESSONS
        assert target.startswith(number)
    tags = re.findall(r"\\tag\{(\d\.\d+)\}", text)
    assert tags == [f"{int(lesson[:2])}.{k}" for k in range(1, len(tags) + 1)]
    outside_maths = re.sub(r"```.*?```|\$\$.*?\$\$|\$.*?\$|`.*?`", "", text, flags=re.DOTALL)
    for number in re.findall(r"\((\d\.\d+)\)", outside_maths):
        assert rf"\tag{{{number}}}" in course, number
    kinds = "Theorem|Lemma|Proposition|Corollary|Definition|Exercise"
    for result in re.findall(rf"(?:{kinds}) \d\.\d+", text):
        assert f"**{result}" in course or f"### {result}" in course, result
