// Package hugepage asks the system for huge pages. A search reads its tables at
// random, so with small pages it spends much of its time translating addresses.
package hugepage
