"""The families of nonconvex problems, one file each. The formulations are our own."""

from teachbenders.model.nonconvex import batch, capacity, circles, scale, water
from teachbenders.model.nonconvex.family import Family

FAMILIES: dict[str, Family] = {
    module.FAMILY.kind: module.FAMILY for module in (circles, capacity, water, batch, scale)
}
