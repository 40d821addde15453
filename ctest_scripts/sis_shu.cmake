infall_cases(sis-shu collapse)
