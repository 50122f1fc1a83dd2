"""How each quantity is named and coloured, so that it looks the same wherever it appears."""

from dataclasses import dataclass

# Okabe and Ito's palette, which readers with any colour vision can tell apart, darkened where it is faint on white.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, OCHRE = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#b9609a",
    "#56b4e9",
    "#8c7a1f",
)
INK, GREY = "#1f2a33", "#8b96a0"
PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, OCHRE, GREY)

DIVERGING = "RdBu"
"""For values that swing about zero. Every other colour map is sequential and perceptually uniform."""


@dataclass(frozen=True)
class Quantity:
    """A name for readers, a unit and a plotly colour map. A ``log`` quantity spans decades."""

    label: str
    unit: str = ""
    colours: str = "Viridis"
    log: bool = False

    @property
    def title(self) -> str:
        """For an axis or a colour bar."""
        return f"{self.label} ({self.unit})" if self.unit else self.label


_QUANTITIES = {
    "depth": Quantity("Depth", "m"),
    "time": Quantity("Two-way time", "ms"),
    "amplitude": Quantity("Amplitude", "", DIVERGING),
    "vp": Quantity("Vp", "m/s", "Cividis"),
    "vs": Quantity("Vs", "m/s", "Cividis"),
    "rho": Quantity("Density", "g/cm³", "Cividis"),
    "impedance": Quantity("P impedance", "m/s·g/cm³", "Cividis"),
    "vp_vs": Quantity("Vp/Vs", "", "Cividis"),
    "gamma_ray": Quantity("Gamma ray", "API"),
    "porosity": Quantity("Porosity", "fraction"),
    "sw": Quantity("Water saturation", "fraction", "Plasma_r"),
    "aspect_ratio": Quantity("Pore aspect ratio"),
    "connectivity": Quantity("Connectivity", "fraction"),
    "pay_probability": Quantity("Pay probability", "", "Inferno"),
    "porosity_stiff": Quantity("Stiff porosity", "fraction"),
    "porosity_reference": Quantity("Reference porosity", "fraction"),
    "porosity_crack": Quantity("Crack porosity", "fraction", "Magma"),
    "crack_density": Quantity("Crack density", "", "Magma"),
    "porosity_cps": Quantity("CPS porosity", "fraction"),
    "inverse_q": Quantity("1/Q", "", "Magma"),
    "porosity_template": Quantity("Template porosity", "fraction"),
    "microcrack_porosity": Quantity("Microcrack porosity", "fraction", "Magma"),
    "microcrack_aspect_ratio": Quantity("Microcrack aspect ratio", log=True),
    "relaxation_frequency": Quantity("Relaxation frequency", "Hz", log=True),
}


def quantity(name: str, unit: str = "") -> Quantity:
    """The quantity that a column or variable holds. One that is not listed is called by its name, with ``unit``."""
    return _QUANTITIES.get(name) or Quantity(name.replace("_", " ").capitalize(), "" if unit == "1" else unit)


def colour(index: int) -> str:
    """The colour of the n-th well, method or series."""
    return PALETTE[index % len(PALETTE)]
