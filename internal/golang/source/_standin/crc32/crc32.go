package crc32

// The real package picks assembly by the processor, and fills tables that every state would hold.

func ChecksumIEEE(data []byte) uint32 {
	const polynomial = 0xedb88320
	sum := ^uint32(0)
	for _, b := range data {
		sum ^= uint32(b)
		for range 8 {
			sum = sum>>1 ^ sum&1*polynomial
		}
	}
	return ^sum
}
