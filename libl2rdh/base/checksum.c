#include "base/checksum.h"

#include "base/bytes.h"

#define POLYNOMIAL 0xedb88320U

/* table[k][b] is the remainder of byte b followed by k zero bytes. The tables live on the stack,
 * since the library keeps no state. */
static void fill_tables(uint32_t table[8][256])
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t remainder = byte;
        for (int bit = 0; bit < 8; bit++)
            remainder = remainder >> 1 ^ (remainder & 1 ? POLYNOMIAL : 0);
        table[0][byte] = remainder;
    }
    for (int zeros = 1; zeros < 8; zeros++)
        for (int byte = 0; byte < 256; byte++) {
            uint32_t shorter = table[zeros - 1][byte];
            table[zeros][byte] = shorter >> 8 ^ table[0][shorter & 0xff];
        }
}

uint32_t l2_crc32(uint32_t crc, const void *data, size_t size)
{
    uint32_t table[8][256];
    fill_tables(table);
    const uint8_t *next = data;
    crc = ~crc;
    for (; size >= 8; next += 8, size -= 8) {
        uint32_t low = l2_load32(next) ^ crc;
        crc = table[7][low & 0xff] ^ table[6][low >> 8 & 0xff] ^ table[5][low >> 16 & 0xff] ^
              table[4][low >> 24] ^ table[3][next[4]] ^ table[2][next[5]] ^ table[1][next[6]] ^
              table[0][next[7]];
    }
    for (; size; next++, size--)
        crc = crc >> 8 ^ table[0][(crc ^ *next) & 0xff];
    return ~crc;
}
