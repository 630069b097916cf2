"""Sorting and searching inside a kernel, where NumPy's own would allocate."""

from gentsp_tui.kernels.compiler.jit import helper, inline
from gentsp_tui.model.arrays import Cities, Integers, Reals


@helper
def sort_numbers(numbers: Cities) -> None:
    """Sort by Shell's method, which needs no scratch array."""
    gap = 1
    while 9 * gap < len(numbers):
        gap = 3 * gap + 1
    while gap:
        for index in range(gap, len(numbers)):
            number, hole = numbers[index], index
            while hole >= gap and numbers[hole - gap] > number:
                numbers[hole] = numbers[hole - gap]
                hole -= gap
            numbers[hole] = number
        gap //= 3


@helper
def sort_by_keys(numbers: Cities, keys: Reals) -> None:
    """Sort `numbers` by the key at the same index. The keys are sorted along with them."""
    gap = 1
    while 9 * gap < len(numbers):
        gap = 3 * gap + 1
    while gap:
        for index in range(gap, len(numbers)):
            number, key, hole = numbers[index], keys[index], index
            while hole >= gap and keys[hole - gap] > key:
                numbers[hole], keys[hole] = numbers[hole - gap], keys[hole - gap]
                hole -= gap
            numbers[hole], keys[hole] = number, key
        gap //= 3


@inline
def count_below(numbers: Cities | Integers, number: int) -> int:
    """Count the sorted `numbers` that are less than `number`."""
    low, high = 0, len(numbers)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if numbers[middle] < number else (low, middle)
    return low
