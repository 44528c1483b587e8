package historycheck

// ClosureOf lets tests of the specifications' closures reach them.
var ClosureOf = closureOf
