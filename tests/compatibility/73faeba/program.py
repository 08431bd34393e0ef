"""A user's program. Its values come from a single site, whose fugacity at s = 0 is (alpha + delta)/(beta + gamma)."""

import numpy

import zrpsym

results = zrpsym.check("b = C (p - q) = C", "general", (), budget=zrpsym.Budget(60, 1000))
proved, refuted = results.claims
assert (proved.verdict, refuted.verdict, results.status(), results.to_json()["schema"]) == ("proved", "refuted", 1, 1)
assert [str(condition) for condition in proved.conditions] == ["p != q"]
assert refuted.counterexample and refuted.correction.plain and refuted.correction.latex
assert zrpsym.Results((proved,)).counts()["proved"] == 1
assert zrpsym.check(zrpsym.export("epsilon_0")).status() == 0
assert zrpsym.describe("epsilon_0").quantity and zrpsym.describe("closed", paths=["derivation.py"]).results

site = {"L": 1, "k": 1, "p": 1, "q": "1/2", "alpha": 1, "beta": 3, "gamma": 5, "delta": 1}
assert zrpsym.evaluate("z_k", s=0, **site) == 0.25
row, _ = zrpsym.sweep("z_k", site, s="0..1:2", digits=20)
assert float(row.inputs["s"]) == 0 and float(row.text) == 0.25
assert numpy.allclose(zrpsym.vectorize("z_k")(**{**site, "q": 0.5}, s=numpy.zeros(2)), 0.25)

found = zrpsym.condensation(L=4, p="1/2", z_l="1/2", z_r="1/5", s=0, rates="1 + 4/n", case="symmetric-barrier-free")
assert float(found.s_minus.text) < 0 < float(found.s_plus.text) and not found.segments

try:
    zrpsym.check("j_str = 0")
except zrpsym.ZrpsymError as error:
    assert "j_star" in str(error)
else:
    raise AssertionError("an unknown name was accepted")
