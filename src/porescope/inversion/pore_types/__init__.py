"""The two-step split of porosity into stiff pores, reference pores and cracks."""
