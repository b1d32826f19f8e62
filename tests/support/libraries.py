"""One section, built in each of two other libraries. Units are N, mm and MPa; the materials are those of ACI 318."""

import math

from .oracle import beta1

STEEL_MODULUS, CRUSHING_STRAIN = 200_000, 0.003
UNBREAKABLE = 1.0  # a strain that no bar reaches, since ACI 318 sets no limit
BELOW_THE_BARS = 150  # concrete that is all in tension


def _outline(b, d, bw, hf):
    """Anticlockwise, with the compression face on y = 0."""
    h = d + BELOW_THE_BARS
    right = [(b / 2, -h), (b / 2, 0)] if bw is None else [(bw / 2, -h), (bw / 2, -hf), (b / 2, -hf), (b / 2, 0)]
    return right + [(-x, y) for x, y in reversed(right)]


def _bars(d, As, As_prime, d_prime):
    return [(area, depth) for area, depth in ((As, d), (As_prime, d_prime)) if area]


def concreteproperties_section(b, d, As, fc, fy, As_prime=0, d_prime=0, bw=None, hf=0):
    from concreteproperties import stress_strain_profile as profiles
    from concreteproperties.concrete_section import ConcreteSection
    from concreteproperties.material import Concrete, SteelBar
    from concreteproperties.pre import add_bar
    from sectionproperties.pre.geometry import Geometry
    from shapely import Polygon

    block = profiles.RectangularStressBlock(fc, 0.85, float(beta1(fc)), CRUSHING_STRAIN)
    concrete = Concrete("concrete", 2.4e-6, profiles.ConcreteLinear(4700 * math.sqrt(fc)), "grey", block, 0)
    steel = SteelBar("steel", 7.85e-6, profiles.SteelElasticPlastic(fy, STEEL_MODULUS, UNBREAKABLE), "black")
    geometry = Geometry(Polygon(_outline(b, d, bw, hf)), concrete)
    for area, depth in _bars(d, As, As_prime, d_prime):
        geometry = add_bar(geometry, area, steel, 0, -depth)
    return ConcreteSection(geometry)


def concreteproperties_strength(section):
    return section.ultimate_bending_capacity().m_x


def structuralcodes_section(b, d, As, fc, fy, As_prime=0, d_prime=0, bw=None, hf=0):
    from shapely import Polygon
    from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
    from structuralcodes.materials.basic import GenericMaterial
    from structuralcodes.materials.constitutive_laws import ElasticPlastic, UserDefined
    from structuralcodes.sections import BeamSection

    # It has no rectangular block, so that is given as a law with a very steep step. Compression is negative.
    edge = -CRUSHING_STRAIN * (1 - float(beta1(fc)))
    strains, stresses = [-CRUSHING_STRAIN, edge - 1e-9, edge + 1e-9, 0, UNBREAKABLE], [-0.85 * fc] * 2 + [0] * 3
    concrete = GenericMaterial(2400, UserDefined(strains, stresses))
    steel = GenericMaterial(7850, ElasticPlastic(STEEL_MODULUS, fy, eps_su=UNBREAKABLE))
    geometry = SurfaceGeometry(Polygon(_outline(b, d, bw, hf)), concrete, concrete=True)
    for area, depth in _bars(d, As, As_prime, d_prime):
        geometry = add_reinforcement(geometry, (0, -depth), math.sqrt(4 * area / math.pi), steel)
    return BeamSection(geometry)


def structuralcodes_strength(section):
    return -section.section_calculator.calculate_bending_strength().m_y
