"""The map: open, closed and fractional sites, and who serves each customer."""

import numpy as np

from teachbenders.explain.document import Chart, Line, Pane, Role, Series
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.model.arrays import Matrix, Vector
from teachbenders.model.tolerances import MAP_CAPACITY_SHORTFALL, MAP_INTEGRALITY

_MOST_CUSTOMERS = 300  # drawn on the map
_MOST_ROUTES = 2 * _MOST_CUSTOMERS  # lines from a site to a customer
_LEAST_SHARE = 0.15  # a route is drawn only if it carries more of the customer's demand than this
_MOST_NAMES = 15  # with more sites than this, or more customers, those go unnamed
_CUSTOMER_LETTERS = 3  # shown of a customer's name
_SITE_LETTERS = 8  # shown of a site's name


def map_pane(family: FacilityCuts, point: Vector | None, what: str) -> Pane:
    """The map at this point, which the title calls `what`. With no point, every site is closed."""
    problem = family.problem
    assert problem.site_places is not None and problem.customer_places is not None
    sites = problem.site_places
    customers = problem.customer_places[:_MOST_CUSTOMERS]
    if point is None:
        point = np.zeros(len(sites))
    series = [
        *_routes(family, point, sites, customers),
        *_customer_marks(problem.customers, customers),
        *_site_marks(problem.sites, sites, point),
    ]
    notes = []
    hidden = len(problem.customers) - len(customers)
    if hidden:
        notes.append(Line(f"{hidden:,} more customers are not drawn.", "dim"))
    return Pane(f"Map of {what}", notes, Chart(series, is_map=True))


def _routes(family: FacilityCuts, point: Vector, sites: Matrix, customers: Matrix) -> list[Series]:
    """A line from each site to those that it serves; none if the point cannot serve everyone."""
    if not point.any() or not family.has_enough(point * (1 + MAP_CAPACITY_SHORTFALL)):
        return []
    shares = family.shares(family.topped_up(point))[:, :_MOST_CUSTOMERS]
    routes = []
    for i, j in np.argwhere(shares > _LEAST_SHARE)[:_MOST_ROUTES]:
        x, y = np.array([sites[i], customers[j]]).T.tolist()
        routes.append(Series(x, y, "dim", paper_label="serves"))
    return routes


def _customer_marks(names: tuple[str, ...], places: Matrix) -> list[Series]:
    """A dot for each customer, named if there are few."""
    marks = [Series(places[:, 0].tolist(), places[:, 1].tolist(), "", "customer", "•")]
    if len(places) <= _MOST_NAMES:
        for name, (x, y) in zip(names, places.tolist(), strict=False):
            marks.append(Series([x], [y], "", marker=f"•{name[:_CUSTOMER_LETTERS]}"))
    return marks


def _site_marks(names: tuple[str, ...], places: Matrix, point: Vector) -> list[Series]:
    """A square for each site, filled as far as it is open, and named if there are few."""
    fractional = (point >= MAP_INTEGRALITY) & (point <= 1 - MAP_INTEGRALITY)
    states: list[tuple[str, str, Role, np.ndarray]] = [
        ("closed", "□", "dim", point < MAP_INTEGRALITY),
        ("in part", "◧", "truth", fractional),
        ("open", "■", "new", point > 1 - MAP_INTEGRALITY),
    ]
    marks = []
    for label, marker, role, chosen in states:
        x, y = places[chosen].T.tolist()
        if x:
            marks.append(Series(x, y, role, label, marker, paper_label=f"site, {label}"))
        if len(places) <= _MOST_NAMES:
            for i in np.flatnonzero(chosen):
                text = f"{marker}{names[i][:_SITE_LETTERS]}"
                if label == "in part":
                    text += f" {point[i]:.2f}"
                marks.append(Series([places[i, 0]], [places[i, 1]], role, marker=text))
    return marks
