// Every function with a public key, on every algorithm.
#include "expect.h"

static buffer a, b, c, d;
static const uint8_t zeros[64];

typedef struct {
  qedcrypt_private_key *private_key;
  qedcrypt_public_key *public_key;
} pair;

static pair generate(uint32_t algorithm) {
  pair keys;
  OK(qedcrypt_private_key_generate(algorithm, &keys.private_key));
  OK(qedcrypt_private_key_public(keys.private_key, &keys.public_key));
  EXPECT(qedcrypt_private_key_algorithm(keys.private_key) == algorithm);
  EXPECT(qedcrypt_public_key_algorithm(keys.public_key) == algorithm);
  return keys;
}

static void release(pair keys) {
  qedcrypt_private_key_free(keys.private_key);
  qedcrypt_public_key_free(keys.public_key);
}

// Checks that `copy`, which has one of its two keys, has the public key of `keys`. Frees it.
static void expect_copy(pair keys, pair *copy) {
  if (copy->private_key) OK(qedcrypt_private_key_public(copy->private_key, &copy->public_key));
  OK(qedcrypt_public_key_bytes(keys.public_key, OUT(c)));
  OK(qedcrypt_public_key_bytes(copy->public_key, OUT(d)));
  EXPECT(same(&c, &d));
  release(*copy);
  *copy = (pair){0};
}

static void save(const buffer *contents) {
  FILE *file = fopen("key", "wb");
  EXPECT(file && fwrite(contents->bytes, 1, contents->len, file) == contents->len && !fclose(file));
}

static void encodings(uint32_t algorithm, pair keys) {
  pair copy = {0};
  OK(qedcrypt_private_key_seed(keys.private_key, OUT(a)));
  OK(qedcrypt_private_key_from_seed(algorithm, IN(a), &copy.private_key));
  expect_copy(keys, &copy);
  if (algorithm == QEDCRYPT_X25519 || algorithm == QEDCRYPT_X_WING) {
    FAILS(UNSUPPORTED, qedcrypt_private_key_expanded(keys.private_key, OUT(a)));
  } else {
    OK(qedcrypt_private_key_expanded(keys.private_key, OUT(a)));
    OK(qedcrypt_private_key_from_expanded(algorithm, IN(a), &copy.private_key));
    FAILS(UNSUPPORTED, qedcrypt_private_key_seed(copy.private_key, OUT(a)));
    expect_copy(keys, &copy);
    OK(qedcrypt_private_key_encode(keys.private_key, QEDCRYPT_DER, QEDCRYPT_FORM_BOTH, OUT(a)));
    OK(qedcrypt_private_key_decode(IN(a), &copy.private_key));
    expect_copy(keys, &copy);
  }
  OK(qedcrypt_private_key_encode(keys.private_key, QEDCRYPT_PEM, QEDCRYPT_FORM_DEFAULT, OUT(a)));
  save(&a);
  OK(qedcrypt_private_key_read("key", &copy.private_key));
  expect_copy(keys, &copy);

  OK(qedcrypt_public_key_bytes(keys.public_key, OUT(a)));
  FAILS(LENGTH, qedcrypt_public_key_from_bytes(algorithm, a.bytes, a.len - 1, &copy.public_key));
  OK(qedcrypt_public_key_from_bytes(algorithm, IN(a), &copy.public_key));
  expect_copy(keys, &copy);
  OK(qedcrypt_public_key_encode(keys.public_key, QEDCRYPT_DER, OUT(a)));
  OK(qedcrypt_public_key_decode(IN(a), &copy.public_key));
  expect_copy(keys, &copy);
  save(&a);
  OK(qedcrypt_public_key_read("key", &copy.public_key));
  expect_copy(keys, &copy);
  FAILS(KEY, qedcrypt_private_key_read("key", &copy.private_key));
  EXPECT(strstr(qedcrypt_last_error(), "key: this is a public key"));
  FAILS(IO, qedcrypt_private_key_read("missing", &copy.private_key));
  FAILS(NULL_POINTER, qedcrypt_private_key_read(NULL, &copy.private_key));
}

static void kem(uint32_t algorithm, pair keys) {
  size_t ciphertext_len = 0, secret_len = 0;
  FAILS(BUFFER_TOO_SMALL,
        qedcrypt_encapsulate(keys.public_key, NULL, &ciphertext_len, NULL, &secret_len));
  OK(qedcrypt_encapsulate(keys.public_key, OUT(a), OUT(b)));
  OK(qedcrypt_decapsulate(keys.private_key, IN(a), OUT(c)));
  EXPECT(same(&b, &c) && a.len == ciphertext_len && b.len == secret_len);
  EXPECT(b.len <= QEDCRYPT_MAX_SECRET_LEN && a.len <= QEDCRYPT_MAX_FRODOKEM_CIPHERTEXT_LEN);
  EXPECT(algorithm >= QEDCRYPT_FRODOKEM_640_AES || a.len <= QEDCRYPT_MAX_CIPHERTEXT_LEN);
  FAILS(LENGTH, qedcrypt_decapsulate(keys.private_key, a.bytes, a.len - 1, OUT(c)));
  FAILS(UNSUPPORTED, qedcrypt_sign(keys.private_key, TEXT("m"), NULL, 0, OUT(a)));
  if (algorithm < QEDCRYPT_X_WING) {
    OK(qedcrypt_encapsulate_deterministic(keys.public_key, zeros, 32, OUT(a), OUT(b)));
    OK(qedcrypt_encapsulate_deterministic(keys.public_key, zeros, 32, OUT(c), OUT(d)));
    EXPECT(same(&a, &c) && same(&b, &d));
  }
}

static void signatures(pair keys) {
  OK(qedcrypt_sign(keys.private_key, TEXT("abc"), TEXT("why"), OUT(a)));
  EXPECT(a.len <= QEDCRYPT_MAX_SIGNATURE_LEN);
  OK(qedcrypt_verify(keys.public_key, TEXT("abc"), TEXT("why"), IN(a)));
  FAILS(NOT_AUTHENTIC, qedcrypt_verify(keys.public_key, TEXT("abc"), NULL, 0, IN(a)));
  FAILS(LENGTH, qedcrypt_verify(keys.public_key, TEXT("abc"), b.bytes, 256, IN(a)));
  FAILS(NULL_POINTER, qedcrypt_verify(NULL, TEXT("abc"), TEXT("why"), IN(a)));

  qedcrypt_mu_hasher *hasher;
  OK(qedcrypt_mu_hasher_new(keys.public_key, TEXT("why"), &hasher));
  OK(qedcrypt_mu_hasher_update(hasher, TEXT("abc")));
  OK(qedcrypt_mu_hasher_value(hasher, OUT(b)));
  qedcrypt_mu_hasher_free(hasher);
  EXPECT(b.len == QEDCRYPT_MU_LEN);
  OK(qedcrypt_verify_mu(keys.public_key, IN(b), IN(a)));
  OK(qedcrypt_sign_mu_with_randomness(keys.private_key, IN(b), zeros, 32, OUT(c)));
  OK(qedcrypt_sign_mu_with_randomness(keys.private_key, IN(b), zeros, 32, OUT(d)));
  EXPECT(same(&c, &d));

  OK(qedcrypt_mu_of_digest(keys.public_key, QEDCRYPT_SHA512, zeros, 64, NULL, 0, OUT(b)));
  FAILS(NOT_AUTHENTIC, qedcrypt_verify_mu(keys.public_key, IN(b), IN(a)));
  OK(qedcrypt_sign_mu(keys.private_key, IN(b), OUT(a)));
  OK(qedcrypt_verify_mu(keys.public_key, IN(b), IN(a)));
}

static void hpke(pair keys, pair from, qedcrypt_hpke_options options) {
  qedcrypt_hpke_sender *sender;
  qedcrypt_hpke_receiver *receiver;
  OK(qedcrypt_hpke_sender_new(&options, keys.public_key, from.private_key, OUT(a), &sender));
  OK(qedcrypt_hpke_receiver_new(&options, keys.private_key, from.public_key, IN(a), &receiver));
  for (int round = 0; round < 2; round++) {
    size_t none = 0;
    FAILS(BUFFER_TOO_SMALL, qedcrypt_hpke_seal(sender, TEXT("aad"), TEXT("abc"), NULL, &none));
    OK(qedcrypt_hpke_seal(sender, TEXT("aad"), TEXT("abc"), OUT(b)));
    FAILS(NOT_AUTHENTIC, qedcrypt_hpke_open(receiver, TEXT("bad"), IN(b), OUT(c)));
    OK(qedcrypt_hpke_open(receiver, TEXT("aad"), IN(b), OUT(c)));
    EXPECT(c.len == 3 && starts(&c, "616263"));
  }
  c.len = d.len = 40;
  OK(qedcrypt_hpke_sender_export(sender, TEXT("label"), IN(c)));
  OK(qedcrypt_hpke_receiver_export(receiver, TEXT("label"), IN(d)));
  EXPECT(same(&c, &d));
  qedcrypt_hpke_sender_free(sender);
  qedcrypt_hpke_receiver_free(receiver);
}

static void from_hex(buffer *out, const char *hex) {
  unsigned byte;
  for (out->len = 0; sscanf(hex + 2 * out->len, "%2x", &byte) == 1;) out->bytes[out->len++] = byte;
}

// RFC 9180, appendix A.1.1.
static void hpke_known_answer(void) {
  qedcrypt_hpke_options options = {
      QEDCRYPT_SHA256, QEDCRYPT_AES_128_GCM, TEXT("Ode on a Grecian Urn"), NULL, 0, NULL, 0};
  pair keys;
  qedcrypt_hpke_sender *sender;
  from_hex(&a, "6db9df30aa07dd42ee5e8181afdb977e538f5e1fec8a06223f33f7013e525037");
  OK(qedcrypt_hpke_derive_key(QEDCRYPT_X25519, IN(a), &keys.private_key));
  OK(qedcrypt_private_key_public(keys.private_key, &keys.public_key));
  from_hex(&a, "7268600d403fce431561aef583ee1613527cff655c1343f29812e66706df3234");
  OK(qedcrypt_hpke_sender_new_deterministic(&options, keys.public_key, NULL, IN(a), OUT(b),
                                            &sender));
  OK(qedcrypt_hpke_seal(sender, TEXT("Count-0"), TEXT("Beauty is truth, truth beauty"), OUT(c)));
  EXPECT(starts(&b, "37fda3567bdbd628") && starts(&c, "f938558b5d72f1a2"));
  qedcrypt_hpke_sender_free(sender);
  release(keys);
}

static void x25519(void) {
  pair alice = generate(QEDCRYPT_X25519), bob = generate(QEDCRYPT_X25519), low = {0};
  OK(qedcrypt_x25519_exchange(alice.private_key, bob.public_key, OUT(a)));
  OK(qedcrypt_x25519_exchange(bob.private_key, alice.public_key, OUT(b)));
  EXPECT(same(&a, &b));
  OK(qedcrypt_public_key_from_bytes(QEDCRYPT_X25519, zeros, 32, &low.public_key));
  FAILS(KEY, qedcrypt_x25519_exchange(alice.private_key, low.public_key, OUT(a)));
  hpke(alice, bob,
       (qedcrypt_hpke_options){QEDCRYPT_SHAKE256, QEDCRYPT_CHACHA20_POLY1305, NULL, 0, zeros, 32,
                               TEXT("id")});
  release(alice);
  release(bob);
  release(low);
}

int main(void) {
  for (uint32_t algorithm = QEDCRYPT_ML_KEM_512; algorithm <= QEDCRYPT_EFRODOKEM_1344_SHAKE;
       algorithm++) {
    pair keys = generate(algorithm);
    if (algorithm <= QEDCRYPT_FRODOKEM_640_AES) encodings(algorithm, keys);
    if (algorithm >= QEDCRYPT_ML_DSA_44 && algorithm <= QEDCRYPT_ML_DSA_87) {
      signatures(keys);
    } else {
      kem(algorithm, keys);
      qedcrypt_hpke_options options = {
          QEDCRYPT_SHA384, QEDCRYPT_AES_256_GCM, TEXT("info"), NULL, 0, NULL, 0};
      if (algorithm <= QEDCRYPT_X_WING) hpke(keys, (pair){0}, options);
    }
    release(keys);
  }
  qedcrypt_private_key *key;
  FAILS(UNSUPPORTED, qedcrypt_private_key_generate(QEDCRYPT_SHA256, &key));
  hpke_known_answer();
  x25519();
}
