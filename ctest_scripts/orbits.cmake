infall_cases(orbits circular elliptical oscillation static-sphere)
