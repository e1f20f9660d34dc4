"""The electricity bill: tariffs, metering and a battery."""
