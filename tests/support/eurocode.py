"""Sections to EN 1992-1-1:2004 in structuralcodes, with that library's own design strengths and strains."""

import math
import random

from .libraries import UNBREAKABLE, _bars, _outline


def random_sections(model, count=12, grades=(12, 90)):
    """From light to over-reinforced, with the partial factors of several national annexes."""
    draw = random.Random(model)
    for at in range(count):
        width, d = draw.uniform(250, 500), draw.uniform(350, 900)
        fck, fyk = draw.uniform(*grades), draw.uniform(400, 600)
        section = {"b": width, "d": d, "fck": fck, "fyk": fyk, "As": width * d * fck / fyk * (0.03 + 0.6 * at / count)}
        section |= {"alpha_cc": draw.choice((0.85, 1)), "gamma_c": draw.choice((1.2, 1.5))}
        section |= {"gamma_s": draw.choice((1, 1.15))}
        if "tee" in model:
            section |= {"b": width * draw.uniform(1.3, 3), "bw": width, "hf": d * draw.uniform(0.1, 0.3)}
        if "doubly" in model:
            section |= {"As2": width * d * draw.uniform(0.001, 0.008), "d2": draw.uniform(45, 90)}
        yield section


def resistance(law, b, d, As, fck, fyk, alpha_cc, gamma_c, gamma_s, As2=0, d2=0, bw=None, hf=0):
    """`law` is "block", which the library lacks and is given as a steep step, or its own "parabolarectangle"."""
    from shapely import Polygon
    from structuralcodes.codes import ec2_2004
    from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
    from structuralcodes.materials.basic import GenericMaterial
    from structuralcodes.materials.concrete import ConcreteEC2_2004
    from structuralcodes.materials.constitutive_laws import ElasticPlastic, UserDefined
    from structuralcodes.sections import BeamSection

    if law == "block":
        beyond, crushing = max(0, fck - 50), ec2_2004.eps_cu3(fck)
        stress, edge = -(1 - beyond / 200) * ec2_2004.fcd(fck, alpha_cc, gamma_c), -crushing * (0.2 + beyond / 400)
        strains = [-crushing, edge - 1e-9, edge + 1e-9, 0, UNBREAKABLE]
        concrete = GenericMaterial(2400, UserDefined(strains, [stress] * 2 + [0] * 3))
    else:
        concrete = ConcreteEC2_2004(fck, gamma_c=gamma_c, alpha_cc=alpha_cc, constitutive_law=law)
    steel = GenericMaterial(7850, ElasticPlastic(200_000, ec2_2004.fyd(fyk, gamma_s), eps_su=UNBREAKABLE))
    geometry = SurfaceGeometry(Polygon(_outline(b, d, bw, hf)), concrete, concrete=True)
    for area, depth in _bars(d, As, As2, d2):
        geometry = add_reinforcement(geometry, (0, -depth), math.sqrt(4 * area / math.pi), steel)
    return -BeamSection(geometry).section_calculator.calculate_bending_strength().m_y
