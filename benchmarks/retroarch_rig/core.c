/* A libretro core that looks to RetroArch as FinalBurn Neo does when it runs Ms. Pac-Man.
 *
 * It emulates nothing. It starts the program at the path CABINET, which install.py defines, and
 * passes each of RetroArch's calls on to it. program.py describes the requests and the answers.
 */

#include <spawn.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* These are the few parts of libretro's interface that the core needs. */
enum { SET_ROTATION = 1, SET_PIXEL_FORMAT = 10, FORMAT_XRGB8888 = 1, JOYPAD = 1 };
struct system_info {
    const char *name, *version, *extensions;
    bool needs_path, keeps_archive;
};
struct av_info {
    struct { unsigned width, height, max_width, max_height; float aspect_ratio; } geometry;
    struct { double frame_rate, sample_rate; } timing;
};
struct game_info {
    const char *path;
    const void *data;
    size_t size;
    const char *meta;
};
typedef bool environment_fn(unsigned command, void *data);
typedef void video_fn(const void *pixels, unsigned width, unsigned height, size_t pitch);
typedef size_t audio_fn(const int16_t *samples, size_t count);
typedef void poll_fn(void);
typedef int16_t input_fn(unsigned port, unsigned device, unsigned index, unsigned button);

/* The board's screen lies on its side, and RetroArch is asked to turn it anticlockwise. */
enum { WIDTH = 288, HEIGHT = 224, QUARTER_TURNS = 3 };
#define ASPECT_RATIO (3.0f / 4.0f)
#define FRAMES_PER_SECOND 60.606

enum {
    BUTTONS = 8, /* The RetroPad's first eight include select, start and the directions. */
    SAMPLES_PER_FRAME = 792, /* That is 48 kHz. RetroArch may pace the game by its sound. */
};

extern char **environ;

static environment_fn *environment;
static video_fn *show;
static audio_fn *sound;
static poll_fn *poll_input;
static input_fn *is_pressed;

static pid_t cabinet;
static int channel = -1;

/* If the cabinet has failed, RetroArch ends too, so that no frozen picture is measured. */
static void check(bool went_well) {
    if (!went_well) {
        fputs("The rig's cabinet has failed.\n", stderr);
        _exit(1);
    }
}

static void tell(const void *data, size_t size) {
    for (ssize_t sent; size; data = (const char *)data + sent, size -= sent)
        check((sent = send(channel, data, size, MSG_NOSIGNAL)) > 0);
}

static void hear(void *data, size_t size) {
    for (ssize_t got; size; data = (char *)data + got, size -= got)
        check((got = recv(channel, data, size, MSG_WAITALL)) > 0);
}

bool retro_load_game(const struct game_info *game) {
    const char *slash = game ? strrchr(game->path, '/') : NULL;
    if (!game || strcmp(slash ? slash + 1 : game->path, "mspacman.zip") != 0) {
        fputs("Like FinalBurn Neo, the rig knows its game only as mspacman.zip.\n", stderr);
        return false;
    }
    unsigned format = FORMAT_XRGB8888, turns = QUARTER_TURNS;
    environment(SET_PIXEL_FORMAT, &format);
    environment(SET_ROTATION, &turns);

    int ends[2];
    char *command[] = {CABINET, NULL}, ready;
    posix_spawn_file_actions_t files;
    check(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0);
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, ends[1], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&files, ends[1], STDOUT_FILENO);
    check(posix_spawn(&cabinet, CABINET, &files, NULL, command, environ) == 0);
    posix_spawn_file_actions_destroy(&files);
    close(ends[1]);
    channel = ends[0];
    hear(&ready, 1);
    return true;
}

void retro_unload_game(void) {
    if (channel < 0) return;
    close(channel);
    channel = -1;
    waitpid(cabinet, NULL, 0);
}

void retro_run(void) {
    static uint32_t pixels[HEIGHT][WIDTH];
    static const int16_t silence[2 * SAMPLES_PER_FRAME];
    uint8_t request[2] = {'F', 0};
    poll_input();
    for (unsigned button = 0; button < BUTTONS; button++)
        if (is_pressed(0, JOYPAD, 0, button)) request[1] |= 1 << button;
    tell(request, sizeof request);
    hear(pixels, sizeof pixels);
    sound(silence, SAMPLES_PER_FRAME);
    show(pixels, WIDTH, HEIGHT, sizeof pixels[0]);
}

void retro_reset(void) { tell("R", 1); }

size_t retro_serialize_size(void) { return STATE_BYTES; }

bool retro_serialize(void *state, size_t size) {
    if (size < STATE_BYTES) return false;
    tell("S", 1);
    hear(state, STATE_BYTES);
    return true;
}

bool retro_unserialize(const void *state, size_t size) {
    if (size < STATE_BYTES) return false;
    tell("L", 1);
    tell(state, STATE_BYTES);
    return true;
}

void retro_get_system_info(struct system_info *info) {
    *info = (struct system_info){"FinalBurn Neo", "(mspacbot rig)", "zip", true, true};
}

void retro_get_system_av_info(struct av_info *info) {
    *info = (struct av_info){
        {WIDTH, HEIGHT, WIDTH, WIDTH, ASPECT_RATIO},
        {FRAMES_PER_SECOND, FRAMES_PER_SECOND * SAMPLES_PER_FRAME},
    };
}

void retro_set_environment(environment_fn *callback) { environment = callback; }
void retro_set_video_refresh(video_fn *callback) { show = callback; }
void retro_set_audio_sample_batch(audio_fn *callback) { sound = callback; }
void retro_set_input_poll(poll_fn *callback) { poll_input = callback; }
void retro_set_input_state(input_fn *callback) { is_pressed = callback; }
unsigned retro_api_version(void) { return 1; }

/* RetroArch refuses a core that lacks any of these, though this one has no use for them. */
void retro_init(void) {}
void retro_deinit(void) {}
void retro_set_audio_sample(void *callback) {}
void retro_set_controller_port_device(unsigned port, unsigned device) {}
void retro_cheat_reset(void) {}
void retro_cheat_set(unsigned index, bool enabled, const char *code) {}
bool retro_load_game_special(unsigned kind, const void *games, size_t count) { return false; }
unsigned retro_get_region(void) { return 0; }
void *retro_get_memory_data(unsigned kind) { return NULL; }
size_t retro_get_memory_size(unsigned kind) { return 0; }
