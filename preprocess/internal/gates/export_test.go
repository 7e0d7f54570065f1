package gates

// CircuitOf lets tests build their circuits in a graph.
var CircuitOf = circuitOf
