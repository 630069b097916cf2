"""Maps and charts as plain data, and their drawing on paper."""
