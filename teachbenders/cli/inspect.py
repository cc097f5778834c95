"""`teachbenders inspect`."""

from teachbenders.cli.options import Given, ProblemName, with_options


@with_options("Reading")
def inspect(given: Given, name: ProblemName) -> None:
    """Show how a file was read and split, with a picture of the matrix."""
    from teachbenders.cli.output import show
    from teachbenders.explain.document import Line
    from teachbenders.explain.narrators import narrator_for
    from teachbenders.formats.open import open_job
    from teachbenders.methods.run import Run
    from teachbenders.methods.step import Step

    run = Run(open_job(name, given))
    title = ": ".join(filter(None, [run.problem.name, run.problem.description]))
    pane = narrator_for(run).views["problem"].draw(Step(run.state))
    show([Line(title, "head"), Line(), *pane.parts])
