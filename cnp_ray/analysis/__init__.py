"""Tables, statistics, figures and checks: functions of loaded experiments."""
