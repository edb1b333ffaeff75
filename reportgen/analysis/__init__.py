"""Run an engagement: segments, methods in order, conclusions and open items. Nothing here touches a file."""
