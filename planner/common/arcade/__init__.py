"""What the planners that only play the arcade game share."""
