"""Times kawin on cobalt in copper at 873 K, for `cargo bench --bench synthesis` to compare with.

Needs `pip install kawin`. It takes kawin's fastest setting: its default classes, and Euler's method.
Prints JSON with the seconds that the solves took.
"""

import json
import os
import time

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from kawin import Constants, precipitation, solver

TEMPERATURE, SOLUTE, SATURATED, MOLAR_VOLUME, DIFFUSIVITY = 873.0, 0.0102, 0.0039, 6.67e-6, 6.7e-18
THERMAL = Constants.GAS_CONSTANT * TEMPERATURE


class DiluteSolution:
    """An ideal solution, from which the pure solute precipitates."""

    numElements = 2

    def getDrivingForce(self, fraction, _temperature, **_):
        return THERMAL * np.log(np.squeeze(fraction) / SATURATED), 1.0

    def getInterfacialComposition(self, _temperature, gExtra=0, precPhase=None):
        beside = SATURATED * np.exp(np.asarray(gExtra) / THERMAL)
        return tuple(np.where(beside < 1, value, -1) for value in (beside, 1.0))

    def getInterdiffusivity(self, *_, **__):
        return DIFFUSIVITY

    def getTracerDiffusivity(self, fraction, *_, **__):
        return DIFFUSIVITY * np.ones((np.size(fraction), 2))


copper, cobalt = precipitation.MatrixParameters(["Co"]), precipitation.PrecipitateParameters("Co")
for phase in (copper, cobalt):
    phase.volume.setVolume(MOLAR_VOLUME, "VM", 4)
copper.initComposition, cobalt.gamma = SOLUTE, 0.219
copper.effectiveDiffusion.isEnabled = False
copper.nucleationSites.setBulkDensity(Constants.AVOGADROS_NUMBER / MOLAR_VOLUME)
cobalt.nucleation.setNucleationType("bulk")
model = precipitation.PrecipitateModel(copper, cobalt, thermodynamics=DiluteSolution(), temperature=TEMPERATURE)
model.setPBMParameters(bins=150, minBins=100, maxBins=200)
model.setPSDrecording(False)

start = time.perf_counter()
for power in range(6):
    model.solve(10.0**power - model.currentTime, iterator=solver.explicitEulerIterator)
print(json.dumps({"solve_wall_s": time.perf_counter() - start}))
