"""Propagation of distributions by Monte Carlo (JCGM 101), in flat memory and with the same bits however it is run."""

from labcalc.engine.simulation.plan import Chunk
from labcalc.engine.simulation.run import Progress, Simulation, estimated_seconds

__all__ = ["Chunk", "Progress", "Simulation", "estimated_seconds"]
