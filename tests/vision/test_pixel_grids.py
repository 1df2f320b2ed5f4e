"""The compiled ways to sample and compare pictures, against plain ones."""

import cv2
import numpy as np
import pytest

from mspacbot.vision.pixel_grids import count_changes
from mspacbot.vision.placement import Box, Placement, Sampler


@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize("box", [Box(5, 7, 48, 64), Box(0, 0, 90, 96), Box(60, 70, 48, 64)])
def test_an_enlarged_screen_is_sampled_alike_however_its_picture_lies_in_memory(box, channels):
    picture = np.random.default_rng(0).integers(0, 256, (96, 90, channels), np.uint8)
    with_gaps = cv2.copyMakeBorder(picture, 0, 0, 0, 3, cv2.BORDER_CONSTANT)[:, :90]
    sampler = Sampler(Placement((24, 32), box))
    assert np.array_equal(sampler(picture), sampler(with_gaps))


def test_changes_are_counted_with_and_without_those_in_single_rows():
    before = np.full((6, 4, 3), 100, np.uint8)
    after = before.copy()
    after[0, :, 0] = 60  # This is a single row.
    after[2:5, 1, 2] = 131
    after[2:5, 3, 1] = 130  # This is within the tolerance.
    assert count_changes(before, after, 30) == (7, 3)
