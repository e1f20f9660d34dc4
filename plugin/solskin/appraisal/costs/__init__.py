"""Works out what a solar system costs in money and in embodied energy."""
