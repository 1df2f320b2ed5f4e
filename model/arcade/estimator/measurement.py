from mspacbot.model.estimator.measurement import HER, SPRITE, to_measurement

__all__ = ["HER", "SPRITE", "to_measurement"]
