// What the C tests share.
#include <qedcrypt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition)                                                                         \
  do {                                                                                            \
    if (!(condition)) {                                                                           \
      fprintf(stderr, "%s:%d: %s (%s)\n", __FILE__, __LINE__, #condition, qedcrypt_last_error()); \
      exit(1);                                                                                    \
    }                                                                                             \
  } while (0)
#define OK(call) EXPECT((call) == QEDCRYPT_OK)
#define FAILS(error, call) EXPECT((call) == QEDCRYPT_ERROR_##error)

typedef struct {
  uint8_t bytes[65536];
  size_t len;
} buffer;

// The two arguments of a text, of a buffer as an input, and of a buffer as an output.
#define TEXT(text) (const uint8_t *)(text), sizeof(text) - 1
#define IN(b) (b).bytes, (b).len
#define OUT(b) (b).bytes, ((b).len = sizeof(b).bytes, &(b).len)

static inline int same(const buffer *a, const buffer *b) {
  return a->len == b->len && memcmp(a->bytes, b->bytes, a->len) == 0;
}

static inline int starts(const buffer *b, const char *hex) {
  for (size_t i = 0; hex[2 * i]; i++) {
    unsigned byte;
    if (i >= b->len || sscanf(hex + 2 * i, "%2x", &byte) != 1 || b->bytes[i] != byte) return 0;
  }
  return 1;
}
