#include "daemon/scene/layout.h"

#include <stdlib.h>

#include "daemon/scene/layout_job.h"

static void begin(struct job *job, const struct style *style, struct remarks *remarks)
{
    *job = (struct job){
        .config = style->config, .size = style->config->panel.size, .remarks = remarks};
    typesetter_init(&job->typesetter, style->alphabet);
}

static int finish(struct job *job, const struct slide *slide, struct show **out)
{
    if (job->error) {
        free(job->show);
        return job->error;
    }
    job->show->blink = slide->blink;
    *out = job->show;
    return 0;
}

static void layout_words(struct job *job, const struct slide *slide, bool as_given)
{
    if (job->config->panel.dialect->digits_only)
        layout_number(job, slide);
    else if (as_given)
        layout_rows(job, slide);
    else if (slide->is_ticker)
        layout_ticker(job, slide);
    else
        layout_banner(job, slide);
}

int layout_message(const struct style *style, const struct message *message,
                   struct remarks *remarks, struct show **out)
{
    struct job job;

    begin(&job, style, remarks);
    if (message->slide.row > job.size.rows)
        job_refuse(&job, "row: %d is past the last row, %d,", message->slide.row, job.size.rows);
    else if (message->type == MESSAGE_PRICE)
        layout_price(&job, message);
    else if (message->type == MESSAGE_TOTAL)
        layout_total(&job, message);
    else if (message->type == MESSAGE_IDLE || message->type == MESSAGE_CLEAR)
        job_show(&job, 1, NULL);
    else
        layout_words(&job, &message->slide, message->type == MESSAGE_TEXT);
    return finish(&job, &message->slide, out);
}

int layout_slide(const struct style *style, const struct slide *slide, struct remarks *remarks,
                 struct show **out)
{
    struct job job;

    begin(&job, style, remarks);
    layout_words(&job, slide, false);
    return finish(&job, slide, out);
}
