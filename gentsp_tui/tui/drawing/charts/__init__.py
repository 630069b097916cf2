"""Charts: lines, ranges and the timetable."""
