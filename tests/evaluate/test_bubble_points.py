from support import HEADER, put

import thermobench


def test_a_state_that_a_mixture_would_refuse_is_not_scored_and_says_why(workspace):
    # Roughly the metals' own curves, which need only reach past the limit.
    lines = {"lead": (4.9, 9700), "bismuth": (5.3, 9750)}
    points = (
        f"{name},{t},{1e5 * 10 ** (a - b / t):.5g},10.1000/b\n"
        for name, (a, b) in lines.items()
        for t in range(1300, 1900, 50)
    )
    put(workspace / "raw/metals.csv", HEADER + "".join(points))
    rows = "bismuth,lead,1400,1.5,0.5,10.1000/a\nhexane,heptane,520,900,0.5,10.1000/a\n"
    put(workspace / "raw/hot.csv", "compound_1,compound_2,T/K,p/kPa,x1,doi\n" + rows)
    thermobench.refresh(workspace=workspace)
    query = "FROM predictions WHERE property = 'bubble_point' AND model = 'ideal' ORDER BY temperature_k"
    found = thermobench.sql(query, workspace=workspace)
    assert found["predicted"].isna().all()
    assert list(found["reason"]) == [
        "a component is above its critical temperature",
        "no mixture is computed above 1000 K",
    ]
