"""A tuning: settings race over some instances, and the winner is tested on others."""
