package main

const allNotionsUsage = "also check strong linearizability, sequential and quiescent consistency, and progress"
