"""Who can coexist: all fixed points, the invasion graph, permanence and the feasibility domain."""
