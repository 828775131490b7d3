#include "steering.h"

#include <math.h>

/* It is obeyed once, so that mail which comes later holds. */
typedef struct Order {
    double ppm;
    bool obeyed;
} Order;

bool steering_design(DSPSetup *setup, double ppm)
{
    Order *order = DSPAllocate(setup, sizeof *order);
    if (order)
        order->ppm = ppm;
    setup->design = order;
    return order != NULL;
}

double steering_follow(DSPFrame *frame, double ppm)
{
    Order *order = frame->design;
    if (!order->obeyed)
        ppm = order->ppm;
    order->obeyed = true;

    size_t bytes = 0;
    for (const DSPResampleDrift *mail; (mail = ReceiveHostMessage(frame, &bytes));) {
        if (bytes == sizeof *mail && fabs(mail->ppm) <= kdspResampleMaxPPM)
            ppm = mail->ppm;
        else
            SendHostMessage(frame, &(DSPResampleDrift){ppm}, sizeof *mail);
    }
    return ppm;
}
