"""Random sections for Hypothesis."""

from hypothesis import strategies as st


@st.composite
def sections(draw, model="tee-doubly"):
    """In SI units, from very light to very heavy, so that every regime occurs."""
    b, d = draw(st.floats(150, 1500)), draw(st.floats(200, 1200))
    section = {"b": b, "d": d, "fc": draw(st.floats(17, 90)), "fy": draw(st.floats(250, 550))}
    section["As"] = b * d * 10 ** draw(st.floats(-3.7, -0.9))
    if "tee" in model:
        section |= {"bw": b * draw(st.floats(0.15, 1)), "hf": d * draw(st.floats(0.05, 0.6))}
    if "doubly" in model:
        section |= {"As_prime": section["As"] * draw(st.floats(0, 1.5)), "d_prime": d * draw(st.floats(0.04, 0.45))}
    return section
