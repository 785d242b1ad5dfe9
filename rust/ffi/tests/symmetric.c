// Every function without a public key. The answers are the standards' own for "abc" and for zero
// keys, or else from Python's hmac.
#include "expect.h"

static buffer a, b, c;
static const uint8_t zeros[64];

static void hashes(void) {
  const char *abc[] = {"ba7816bf", "cb00753f", "ddaf35a1", "23097d22", "4634270f",
                       "53048e26", "e642824c", "3a985da7", "ec014982", "b751850b"};
  for (uint32_t hash = QEDCRYPT_SHA256; hash <= QEDCRYPT_SHA3_512; hash++) {
    OK(qedcrypt_hash(hash, TEXT("abc"), OUT(a)));
    EXPECT(starts(&a, abc[hash - 1]) && a.len <= QEDCRYPT_MAX_DIGEST_LEN);
    qedcrypt_hasher *hasher;
    OK(qedcrypt_hasher_new(hash, &hasher));
    for (int round = 0; round < 2; round++) {
      size_t needed = 0;
      OK(qedcrypt_hasher_update(hasher, TEXT("a")));
      OK(qedcrypt_hasher_update(hasher, NULL, 0));
      FAILS(BUFFER_TOO_SMALL, qedcrypt_hasher_finish(hasher, NULL, &needed));
      OK(qedcrypt_hasher_update(hasher, TEXT("bc")));
      OK(qedcrypt_hasher_finish(hasher, OUT(b)));
      EXPECT(same(&a, &b) && needed == a.len);
    }
    qedcrypt_hasher_free(hasher);
  }
  FAILS(UNSUPPORTED, qedcrypt_hash(QEDCRYPT_SHAKE128, TEXT("abc"), OUT(a)));
  FAILS(LENGTH, qedcrypt_hash(QEDCRYPT_SHA256, zeros, (size_t)-1, OUT(a)));
  FAILS(NULL_POINTER, qedcrypt_hash(QEDCRYPT_SHA256, NULL, 1, OUT(a)));
  EXPECT(strcmp(qedcrypt_last_error(), "`input` is NULL") == 0);
  FAILS(NULL_POINTER, qedcrypt_hash(QEDCRYPT_SHA256, TEXT("abc"), a.bytes, NULL));
  FAILS(NULL_POINTER, qedcrypt_hasher_new(QEDCRYPT_SHA256, NULL));
  FAILS(NULL_POINTER, qedcrypt_hasher_update(NULL, TEXT("abc")));
  qedcrypt_hasher_free(NULL);
}

static void xofs(void) {
  for (uint32_t xof = QEDCRYPT_SHAKE128; xof <= QEDCRYPT_SHAKE256; xof++) {
    a.len = b.len = 500;
    OK(qedcrypt_xof(xof, TEXT("abc"), IN(a)));
    EXPECT(starts(&a, xof == QEDCRYPT_SHAKE128 ? "5881092d" : "48336660"));
    qedcrypt_xof_state *state;
    OK(qedcrypt_xof_new(xof, &state));
    OK(qedcrypt_xof_update(state, TEXT("abc")));
    OK(qedcrypt_xof_read(state, b.bytes, 3));
    FAILS(STATE, qedcrypt_xof_update(state, TEXT("late")));
    OK(qedcrypt_xof_read(state, b.bytes + 3, 497));
    EXPECT(same(&a, &b));
    qedcrypt_xof_free(state);
  }
}

static void hmac_and_hkdf(void) {
  const uint32_t hash = QEDCRYPT_SHA256;
  OK(qedcrypt_hmac(hash, TEXT("key"), TEXT("abc"), OUT(a)));
  EXPECT(starts(&a, "9c196e32dc0175f8"));
  OK(qedcrypt_hmac_verify(hash, TEXT("key"), TEXT("abc"), IN(a)));
  FAILS(NOT_AUTHENTIC, qedcrypt_hmac_verify(hash, TEXT("key"), TEXT("abd"), IN(a)));
  FAILS(LENGTH, qedcrypt_hmac_verify(hash, TEXT("key"), TEXT("abc"), a.bytes, 0));
  qedcrypt_hmac_state *state;
  OK(qedcrypt_hmac_new(hash, TEXT("key"), &state));
  OK(qedcrypt_hmac_update(state, TEXT("abc")));
  OK(qedcrypt_hmac_finish(state, OUT(b)));
  EXPECT(same(&a, &b));
  FAILS(NOT_AUTHENTIC, qedcrypt_hmac_finish_verify(state, IN(a)));
  OK(qedcrypt_hmac_update(state, TEXT("abc")));
  OK(qedcrypt_hmac_finish_verify(state, IN(a)));
  qedcrypt_hmac_free(state);

  a.len = b.len = 100;
  OK(qedcrypt_hkdf(hash, TEXT("salt"), TEXT("ikm"), TEXT("info"), IN(a)));
  OK(qedcrypt_hkdf_extract(hash, TEXT("salt"), TEXT("ikm"), OUT(c)));
  OK(qedcrypt_hkdf_expand(hash, IN(c), TEXT("info"), IN(b)));
  EXPECT(starts(&a, "fe8f9615d2374c0d") && same(&a, &b));
  FAILS(LENGTH, qedcrypt_hkdf_expand(hash, IN(c), TEXT("info"), b.bytes, 255 * 32 + 1));
  FAILS(OVERLAP, qedcrypt_hkdf_expand(hash, IN(c), b.bytes + 99, 5, IN(b)));
}

static void aeads(void) {
  const size_t key_lens[] = {16, 24, 32, 32};
  const char *answers[] = {"0388dace", "98e7247c", "cea7403d", "9f07e7be"};
  for (uint32_t i = 0; i < 4; i++) {
    qedcrypt_aead *aead = (qedcrypt_aead *)&a;
    FAILS(LENGTH, qedcrypt_aead_new(QEDCRYPT_AES_128_GCM + i, zeros, 15, QEDCRYPT_TAG_LEN, &aead));
    EXPECT(aead == NULL);
    FAILS(LENGTH, qedcrypt_aead_new(QEDCRYPT_AES_128_GCM + i, zeros, key_lens[i], 0, &aead));
    OK(qedcrypt_aead_new(QEDCRYPT_AES_128_GCM + i, zeros, key_lens[i], QEDCRYPT_TAG_LEN, &aead));
    OK(qedcrypt_aead_seal(aead, zeros, 12, TEXT("aad"), zeros, 40, OUT(a)));
    EXPECT(starts(&a, answers[i]) && a.len == 56);

    // In place, and then with the output a little after the input.
    memset(b.bytes, 0, 40);
    OK(qedcrypt_aead_seal(aead, zeros, 12, TEXT("aad"), b.bytes, 40, OUT(b)));
    FAILS(NOT_AUTHENTIC,
          qedcrypt_aead_open(aead, zeros, 12, TEXT("bad"), b.bytes, 56, b.bytes, &b.len));
    EXPECT(same(&a, &b));
    OK(qedcrypt_aead_open(aead, zeros, 12, TEXT("aad"), b.bytes, 56, b.bytes + 5, &b.len));
    EXPECT(b.len == 40 && memcmp(b.bytes + 5, zeros, 40) == 0);

    FAILS(LENGTH, qedcrypt_aead_open(aead, zeros, 12, NULL, 0, a.bytes, 15, OUT(b)));
    FAILS(OVERLAP, qedcrypt_aead_seal(aead, b.bytes, 12, NULL, 0, TEXT("secret"), OUT(b)));
    FAILS(LENGTH, qedcrypt_aead_seal(aead, NULL, 0, NULL, 0, TEXT("secret"), OUT(b)));
    EXPECT(memcmp(b.bytes, zeros, 6) == 0);
    qedcrypt_aead_free(aead);
  }
}

static void primitives(void) {
  const char *answers[] = {"66e94bd4", "aae06992", "dc95c078"};
  for (size_t i = 0; i < 3; i++) {
    qedcrypt_aes *aes;
    OK(qedcrypt_aes_new(zeros, 16 + 8 * i, &aes));
    OK(qedcrypt_aes_encrypt(aes, zeros, 32, OUT(a)));
    OK(qedcrypt_aes_decrypt(aes, IN(a), OUT(b)));
    EXPECT(starts(&a, answers[i]) && b.len == 32 && memcmp(b.bytes, zeros, 32) == 0);
    FAILS(LENGTH, qedcrypt_aes_encrypt(aes, zeros, 17, OUT(a)));
    qedcrypt_aes_free(aes);
  }
  OK(qedcrypt_chacha20(zeros, 32, zeros, 12, 1, zeros, 64, OUT(a)));
  EXPECT(starts(&a, "9f07e7be"));
  // With r = 0, the tag is the key's second half.
  const uint8_t key[32] = {[16] = 0xab, 0xcd};
  OK(qedcrypt_poly1305(key, 32, TEXT("abc"), OUT(b)));
  EXPECT(starts(&b, "abcd00"));
  OK(qedcrypt_poly1305_verify(key, 32, TEXT("abc"), IN(b)));
  FAILS(NOT_AUTHENTIC, qedcrypt_poly1305_verify(a.bytes, 32, TEXT("abc"), IN(b)));
  OK(qedcrypt_wipe(IN(a)));
  EXPECT(memcmp(a.bytes, zeros, 64) == 0);
}

int main(void) {
  EXPECT(*qedcrypt_last_error() == 0 && *qedcrypt_version() && *qedcrypt_backend());
  hashes();
  xofs();
  hmac_and_hkdf();
  aeads();
  primitives();
}
