TITLE = "Section 3: Fractional derivatives of the Takagi-Landsberg function"
TOPICS = "haar_integrals kernel_bounds gaussian_noise schauder_operators "
TOPICS += "termwise level_sums takagi_derivatives"
