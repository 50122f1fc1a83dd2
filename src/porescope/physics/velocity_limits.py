"""Velocities that follow from what a rock is made of, whatever the shape of its pores."""

from porescope.arrays import Values
from porescope.physics.materials import ElasticProperties, Rock
from porescope.physics.mixing import hashin_shtrikman, reuss


def velocity_bounds(rock: Rock) -> tuple[ElasticProperties, ElasticProperties]:
    """The slowest and the fastest isotropic rock of this matrix and fluid, by the Hashin-Shtrikman bounds."""
    lower, upper = hashin_shtrikman(
        (1 - rock.porosity, rock.porosity), (rock.matrix.k, rock.fluid.k), (rock.matrix.g, 0.0)
    )
    return ElasticProperties.from_moduli(*lower, rock.rho), ElasticProperties.from_moduli(*upper, rock.rho)


def wyllie(rock: Rock) -> Values:
    """Vp in m/s by the time average of Wyllie, Gregory and Gardner (1956)."""
    return reuss((1 - rock.porosity, rock.porosity), (rock.matrix.elastic.vp, rock.fluid.elastic.vp))
