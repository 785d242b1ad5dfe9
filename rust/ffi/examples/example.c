// Agrees on a secret with ML-KEM, and signs with ML-DSA.
//
//   cc example.c $(pkg-config --cflags --libs qedcrypt) -o example
#include <qedcrypt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(qedcrypt_status status) {
  if (status != QEDCRYPT_OK) {
    fprintf(stderr, "error %d: %s\n", (int)status, qedcrypt_last_error());
    exit(1);
  }
}

static int exchange(void) {
  qedcrypt_private_key *key;
  qedcrypt_public_key *public_key;
  check(qedcrypt_private_key_generate(QEDCRYPT_ML_KEM_768, &key));
  check(qedcrypt_private_key_public(key, &public_key));

  uint8_t ciphertext[QEDCRYPT_MAX_CIPHERTEXT_LEN];
  uint8_t sent[QEDCRYPT_MAX_SECRET_LEN], received[QEDCRYPT_MAX_SECRET_LEN];
  size_t ciphertext_len = sizeof ciphertext, sent_len = sizeof sent, received_len = sizeof received;
  check(qedcrypt_encapsulate(public_key, ciphertext, &ciphertext_len, sent, &sent_len));
  check(qedcrypt_decapsulate(key, ciphertext, ciphertext_len, received, &received_len));
  int agree = memcmp(sent, received, sent_len) == 0;
  printf("a ciphertext of %zu bytes gave %s secret\n", ciphertext_len,
         agree ? "the same" : "another");

  qedcrypt_wipe(sent, sizeof sent);
  qedcrypt_wipe(received, sizeof received);
  qedcrypt_public_key_free(public_key);
  qedcrypt_private_key_free(key);
  return agree;
}

static void sign(void) {
  qedcrypt_private_key *key;
  qedcrypt_public_key *public_key;
  check(qedcrypt_private_key_generate(QEDCRYPT_ML_DSA_65, &key));
  check(qedcrypt_private_key_public(key, &public_key));

  const uint8_t message[] = "the message";
  uint8_t signature[QEDCRYPT_MAX_SIGNATURE_LEN];
  size_t signature_len = sizeof signature;
  check(qedcrypt_sign(key, message, sizeof message, NULL, 0, signature, &signature_len));
  check(qedcrypt_verify(public_key, message, sizeof message, NULL, 0, signature, signature_len));
  printf("a signature of %zu bytes is valid\n", signature_len);

  qedcrypt_public_key_free(public_key);
  qedcrypt_private_key_free(key);
}

int main(void) {
  sign();
  return exchange() ? 0 : 1;
}
