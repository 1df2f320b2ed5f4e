"""The model of Foderaro, Swingler and Ferrari (2016), on the arcade's state."""
