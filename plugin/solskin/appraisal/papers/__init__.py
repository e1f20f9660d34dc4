"""Each module holds the formulas of one paper. They are public as `solskin.appraisal.NAME`."""
