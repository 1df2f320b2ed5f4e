"""Old names of what is in `tuner`."""

# FORWARDER: mspacbot.lab.tuning.study -> mspacbot.lab.tuning.tuner
from mspacbot.lab.tuning import tuner

naming_failures = tuner.naming_failures
saved_setup = tuner.saved_setup
study_path = tuner.study_path
