"""Figures from the papers."""

# Lee 2008, Table 3: right selections, all selections, seconds a command, bits/min.
TABLE_3 = {
    "I": (11, 11, 4.36, 49.26),
    "II": (11, 11, 5.09, 42.20),
    "III": (11, 13, 6.23, 23.08),
    "IV": (11, 12, 5.83, 29.69),
    "V": (11, 13, 6.07, 24.04),
}
# Percent right at 1, 5, 10, 15, 20, 25, 30 and 35 epochs. Lee 2008, Figure 7.
BY_FEATURE = {
    "both": (31.8, 73.8, 97.4, 99.5, 100, 100, 100, 100),
    "onset": (27.8, 67.0, 91.2, 95.0, 95.8, 99.0, 99.4, 99.8),
    "offset": (27.7, 45.3, 57.5, 78.3, 92.0, 98.1, 99.2, 99.5),
}
# Lee 2006, Figure 9. It lists seven values with ICA for the eight counts.
WITH_ICA = (66.8, 90.4, 98.1, 99.7, 100, 100, 100, "")
WITHOUT_ICA = (27.8, 67.9, 91, 95, 96, 99, 99.6, 100)
# Lee 2006, Figure 12: seconds to 90% right, by averaging and by Sutter's correlation.
SNR_DB = tuple(range(0, -21, -2))
AVERAGING_S = (2.33, 2.33, 2.33, 2.33, 3.23, 3.72, 4.20, 6.06, 7.00, 10.26, 11.66)
SUTTER_S = (5.8, 6.6, 7.9, 8.4, 11.2, 13, 16.1, 18.5, "", ">20", ">20")
